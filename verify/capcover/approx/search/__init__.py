"""Proposals for rules with few points.

The search imposes a symmetry, since only one point of each orbit is then unknown, and most
equations hold by themselves (`symmetries`). From random points, Levenberg–Marquardt steps reduce
the Weyl sums, with the weights kept inside their bounds (`descent`). Where the steps stall, it
shakes the points and goes on. The sizes and groups that come nearest to success get the most time
(`walks`).
"""
