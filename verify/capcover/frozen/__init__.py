"""FROZEN: the proposer that the releases of certificate formats 1 and 2 had. Do not improve it.

A design's certificate of those formats does not hold its X′. Designs are seldom isolated, so a
replay must take the very steps that the release took, or it reaches another X′ and rejects a true
proof. Only the replay and the upgrade of such certificates import this folder. Nothing here is
trusted: `proofs.design` verifies what it proposes.
"""
