(* Reading and writing. The reader of rectangles is trusted: the theorem is about what it returns.
   The hint is not. *)

let contents path =
  let channel = open_in_bin path in
  let text = really_input_string channel (in_channel_length channel) in
  close_in channel;
  text

let lines = String.split_on_char '\n'

(* A plain decimal such as -12.345, exactly. *)
let decimal token =
  let digits s = s <> "" && String.for_all (fun c -> '0' <= c && c <= '9') s in
  let sign = if String.starts_with ~prefix:"-" token then 1 else 0 in
  let value whole fraction =
    let size = Z.of_string_base 10 (whole ^ fraction) in
    { QArith_base.coq_Qnum = (if sign = 1 then Z.neg size else size);
      coq_Qden = Z.pow (Z.of_int 10) (String.length fraction) } in
  match String.split_on_char '.' (String.sub token sign (String.length token - sign)) with
  | [whole] when digits whole -> value whole ""
  | [whole; fraction] when digits whole && digits fraction -> value whole fraction
  | _ -> failwith "a number is neither a plain decimal nor a fraction"

(* A plain decimal, or a fraction of integers such as -1/3, whose denominator must be positive. *)
let number token =
  match List.map decimal (String.split_on_char '/' token) with
  | [q] -> q
  | [p; q] when not (String.contains token '.') && Z.sign q.coq_Qnum > 0 ->
      { p with coq_Qden = q.coq_Qnum }
  | _ -> failwith "a fraction is malformed"

(* The canonical text: comments, and lines "theta_lo theta_hi phi_lo phi_hi". *)
let rectangles text =
  let rectangle line =
    match List.map number (String.split_on_char ' ' line) with
    | [theta_lo; theta_hi; phi_lo; phi_hi] -> ((theta_lo, theta_hi), (phi_lo, phi_hi))
    | _ -> failwith "a line does not hold four numbers" in
  lines text |> List.filter (fun line -> line <> "" && line.[0] <> '#') |> List.map rectangle

(* Matrices are stored row by row, as little-endian integers of 32 bits. *)
let read_rows path ~length ~first ~count =
  let channel = open_in_bin path in
  seek_in channel (4 * length * first);
  let row _ =
    let bytes = really_input_string channel (4 * length) in
    List.init length (fun k -> Int32.to_int (String.get_int32_le bytes (4 * k))) in
  Fun.protect (fun () -> List.init count row) ~finally:(fun () -> close_in channel)

let write_rows path rows =
  let channel = open_out_bin path and buffer = Buffer.create 65536 in
  rows |> List.iter (fun row ->
    List.iter (fun a -> Buffer.add_int32_le buffer (Int32.of_int a)) (Product.unpack row);
    Buffer.output_buffer channel buffer;
    Buffer.clear buffer);
  close_out channel
