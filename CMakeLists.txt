# For colcon: builds the npm package, copies it into the prefix, and has `wayfront install` do the rest.
cmake_minimum_required(VERSION 3.20)
project(wayfront NONE)

find_package(ament_cmake_core REQUIRED)
find_program(NODE node REQUIRED)
find_program(NPM npm REQUIRED)

file(READ package.json manifest)
string(JSON wanted_node GET "${manifest}" engines node)
string(REPLACE ">=" "" wanted_node "${wanted_node}")
execute_process(COMMAND "${NODE}" --print process.versions.node OUTPUT_VARIABLE found_node OUTPUT_STRIP_TRAILING_WHITESPACE)
if(found_node VERSION_LESS wanted_node)
  message(FATAL_ERROR "Wayfront needs Node.js ${wanted_node} or later, and ${NODE} is ${found_node}.")
endif()

# npm works on a copy, so that the source folder stays as it is.
set(stage "${CMAKE_CURRENT_BINARY_DIR}/package")
set(folders src scripts launch config)
set(files package.json package-lock.json package.xml tsconfig.json LICENSE)
set(copy_folders)
set(inputs ${files})
foreach(folder IN LISTS folders)
  list(APPEND copy_folders COMMAND "${CMAKE_COMMAND}" -E copy_directory ${folder} "${stage}/${folder}")
  file(GLOB_RECURSE contents CONFIGURE_DEPENDS ${folder}/*)
  list(APPEND inputs ${contents})
endforeach()

add_custom_command(
  OUTPUT "${stage}.done"
  COMMAND "${CMAKE_COMMAND}" -E rm -rf "${stage}"
  ${copy_folders}
  COMMAND "${CMAKE_COMMAND}" -E copy ${files} "${stage}"
  COMMAND "${CMAKE_COMMAND}" -E chdir "${stage}" "${NODE}" scripts/build.mjs 2>&1
  COMMAND "${CMAKE_COMMAND}" -E chdir "${stage}" "${NPM}" prune --omit=dev --ignore-scripts --no-audit --no-fund
  COMMAND "${CMAKE_COMMAND}" -E touch "${stage}.done"
  DEPENDS ${inputs}
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)
add_custom_target(npm_package ALL DEPENDS "${stage}.done")

# A plain copy even with --symlink-install, which would link thousands of files one by one.
install(CODE "set(stage [[${stage}]])\nset(node [[${NODE}]])")
install(CODE [[
  set(prefix "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}")
  set(package "${prefix}/lib/node_modules/wayfront")
  file(REMOVE_RECURSE "${package}")
  file(COPY "${stage}/" DESTINATION "${package}" USE_SOURCE_PERMISSIONS)
  execute_process(COMMAND "${node}" "${package}/dist/cli/main.js" install "${prefix}" COMMAND_ERROR_IS_FATAL ANY)
]])

ament_package()
