;; Counts the bits in which each vector's signs differ from the query's. JavaScript cannot reach the processor's
;; instruction for that, and takes several times as long.
(module
  (memory (export "memory") 1)
  ;; The query is at address 0. $size is a multiple of 48 bytes, and each distance is stored in 16 bits from $out on.
  (func (export "measure") (param $size i32) (param $at i32) (param $end i32) (param $out i32)
    (local $query i32) (local $sum i64)
    (loop $vectors
      (local.set $query (i32.const 0))
      (local.set $sum (i64.const 0))
      (loop $groups
        (local.get $sum)
        (i64.add (i64.popcnt (i64.xor (i64.load offset=0 (local.get $at)) (i64.load offset=0 (local.get $query)))))
        (i64.add (i64.popcnt (i64.xor (i64.load offset=8 (local.get $at)) (i64.load offset=8 (local.get $query)))))
        (i64.add (i64.popcnt (i64.xor (i64.load offset=16 (local.get $at)) (i64.load offset=16 (local.get $query)))))
        (i64.add (i64.popcnt (i64.xor (i64.load offset=24 (local.get $at)) (i64.load offset=24 (local.get $query)))))
        (i64.add (i64.popcnt (i64.xor (i64.load offset=32 (local.get $at)) (i64.load offset=32 (local.get $query)))))
        (i64.add (i64.popcnt (i64.xor (i64.load offset=40 (local.get $at)) (i64.load offset=40 (local.get $query)))))
        (local.set $sum)
        (local.set $at (i32.add (local.get $at) (i32.const 48)))
        (local.set $query (i32.add (local.get $query) (i32.const 48)))
        (br_if $groups (i32.lt_u (local.get $query) (local.get $size))))
      (i64.store16 (local.get $out) (local.get $sum))
      (local.set $out (i32.add (local.get $out) (i32.const 2)))
      (br_if $vectors (i32.lt_u (local.get $at) (local.get $end))))))
