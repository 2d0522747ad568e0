# Its environment takes about 420 MiB, and pre-commit.ci allows 250: skip it there.
- id: capcover-check
  name: capcover check
  description: Replay certificates, and fail unless every input has an unconditional proof.
  language: python
  entry: capcover check --strict
  args: [proofs, inputs]
  pass_filenames: false
  always_run: true
