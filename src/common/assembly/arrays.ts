// Views of memory with no checks. Each is only an address.

@unmanaged
export class Doubles {
  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }
}

@unmanaged
export class Words {
  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }
}

@unmanaged
export class Bytes {
  @inline @operator("[]") get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + index);
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + index, value);
  }
}

/** One of the layout's regions. */
export function region<View>(name: i32): View {
  return load<View>(4 * name);
}

/** One of the records that fill a region. */
export function recordAt<Record>(records: usize, index: i32, bytes: i32): Record {
  return changetype<Record>(records + index * bytes);
}
