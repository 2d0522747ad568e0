(* The operations that Extract.v names. Coq writes each word literal as [Uint63.of_int n], which
   gives this module its name. *)

let () = if Sys.int_size <> 63 then failwith "the checker needs a 64-bit machine"

let of_int (a : int) = a
let less (a : int) (b : int) = a < b

(* Rounds towards zero. *)
let[@inline] divide a b = if b = 0 then 0 else a / b

(* Rounds down. *)
let big_divide a b = if Z.sign b = 0 then Z.zero else Z.fdiv a b
