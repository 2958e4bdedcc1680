"""The columns that bind orders to vehicles, or tie them to each other.

Order systems export such headings for other purposes too, and earlier releases only showed them.
So they all pass through to the output, and one counts as a rule only if its values fit.
"""
