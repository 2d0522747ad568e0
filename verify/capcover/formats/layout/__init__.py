"""From named tables to rectangles or points."""
