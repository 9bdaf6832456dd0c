;; Counts the bits in which each vector's signs differ from the query's. JavaScript cannot reach the processor's
;; instruction for that, and takes several times as long.
(module
  (memory (export "memory") 1)
  ;; The query is at address 0, and $size is a multiple of 48 bytes. For each vector that differs in at most $most bits,
  ;; its index and that count are stored from $out on, in 32 bits each. The result is where those end.
  (func (export "within") (param $size i32) (param $at i32) (param $end i32) (param $most i32) (param $out i32) (result i32)
    (local $index i32) (local $query i32) (local $sum i64)
    ;; Most models have only 48 bytes of signs, so the query's first 48 stay in registers.
    (local $q0 i64) (local $q1 i64) (local $q2 i64) (local $q3 i64) (local $q4 i64) (local $q5 i64)
    (local.set $q0 (i64.load (i32.const 0)))
    (local.set $q1 (i64.load (i32.const 8)))
    (local.set $q2 (i64.load (i32.const 16)))
    (local.set $q3 (i64.load (i32.const 24)))
    (local.set $q4 (i64.load (i32.const 32)))
    (local.set $q5 (i64.load (i32.const 40)))
    (loop $vectors
      (i64.const 0)
      (i64.add (i64.popcnt (i64.xor (i64.load offset=0 (local.get $at)) (local.get $q0))))
      (i64.add (i64.popcnt (i64.xor (i64.load offset=8 (local.get $at)) (local.get $q1))))
      (i64.add (i64.popcnt (i64.xor (i64.load offset=16 (local.get $at)) (local.get $q2))))
      (i64.add (i64.popcnt (i64.xor (i64.load offset=24 (local.get $at)) (local.get $q3))))
      (i64.add (i64.popcnt (i64.xor (i64.load offset=32 (local.get $at)) (local.get $q4))))
      (i64.add (i64.popcnt (i64.xor (i64.load offset=40 (local.get $at)) (local.get $q5))))
      (local.set $sum)
      (if (i32.gt_u (local.get $size) (i32.const 48)) (then
        (local.set $query (i32.const 48))
        (loop $rest
          (i64.xor (i64.load (i32.add (local.get $at) (local.get $query))) (i64.load (local.get $query)))
          (local.set $sum (i64.add (i64.popcnt) (local.get $sum)))
          (local.set $query (i32.add (local.get $query) (i32.const 8)))
          (br_if $rest (i32.lt_u (local.get $query) (local.get $size))))))
      (if (i32.le_s (i32.wrap_i64 (local.get $sum)) (local.get $most)) (then
        (i32.store (local.get $out) (local.get $index))
        (i64.store32 offset=4 (local.get $out) (local.get $sum))
        (local.set $out (i32.add (local.get $out) (i32.const 8)))))
      (local.set $index (i32.add (local.get $index) (i32.const 1)))
      (local.set $at (i32.add (local.get $at) (local.get $size)))
      (br_if $vectors (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $out)))
