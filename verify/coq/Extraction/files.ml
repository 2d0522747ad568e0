(* Reading and writing. The reader of rectangles is trusted: the theorem is about what it returns.
   The hint is not. *)

let contents path =
  let channel = open_in_bin path in
  let text = really_input_string channel (in_channel_length channel) in
  close_in channel;
  text

let lines = String.split_on_char '\n'

(* A plain decimal such as -12.345, or a fraction of integers such as -1/3, exactly. *)
let number token =
  let integer = Z.of_string_base 10 in
  let malformed () = failwith "a number is neither a plain decimal nor a fraction" in
  try Scanf.sscanf token "%1[-]%[0-9]%1[./]%[0-9]%!" (fun sign whole mark rest ->
    let p, q =
      if mark = "/" then integer (sign ^ whole), integer rest
      else integer (sign ^ whole ^ rest), Z.pow (Z.of_int 10) (String.length rest) in
    if whole = "" || Z.sign q <= 0 then malformed ()
    else { QArith_base.coq_Qnum = p; coq_Qden = q })
  with Scanf.Scan_failure _ | End_of_file -> malformed ()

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
