name: capcover check
description: Replay certificates, and fail unless every input has an unconditional proof.
inputs:
  certificates:
    description: A folder or archive of certificates
    default: proofs
  inputs:
    description: The folder or archive with their inputs
    default: inputs
  options:
    description: More flags for `capcover check`, such as --independent or --jobs 4
    default: ""
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v7
      with:
        python-version: "3.12"
        update-environment: false
    - shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        SOURCE: ${{ github.action_path }}
        CERTIFICATES: ${{ inputs.certificates }}
        INPUTS: ${{ inputs.inputs }}
        OPTIONS: ${{ inputs.options }}
      run: |
        read -ra options <<< "${OPTIONS//$'\n'/ }"
        # pipx keys its cache by the path, so a runner that is kept would run an old revision.
        pipx run --no-cache --python "$PYTHON" --spec "$SOURCE" capcover check --strict "${options[@]}" "$CERTIFICATES" "$INPUTS"
