"""Open polygonal frames in their own plane, by the slope-deflection tables of Sakai (1943).

Members run clockwise from the left foot, and neither stretch nor shear. Member r joins nodes r and r + 1, has
the signed projections x (right) and y (up), and K = I/l. The unknowns are phi, 2E times a node's clockwise
rotation; psi, -6E times a chord's; and the right foot's reactions V (up) and H (to the left). End moments are
clockwise on the member. Numbers in brackets are the paper's equations.

    >>> from analytic.member_loads import PointLoad
    >>> column = Member(0, 4, K=1), Member(0, -4, K=1)
    >>> portal = Frame([column[0], Member(6, 0, K=1, down=[PointLoad(8, at=0.5)]), column[1]], feet="hinged")
    >>> round(solve(portal).H, 6)
    0.9
"""

from analytic.polygon_frames.frame import Frame, Member
from analytic.polygon_frames.outlines import arch, stepped_girder
from analytic.polygon_frames.solution import Solution, solve
from analytic.polygon_frames.tables import Equations, Iteration, equations, iterate, rotation_equations

__all__ = [
    "Equations",
    "Frame",
    "Iteration",
    "Member",
    "Solution",
    "arch",
    "equations",
    "iterate",
    "rotation_equations",
    "solve",
    "stepped_girder",
]
