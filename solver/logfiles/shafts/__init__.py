"""Shaft power in a log: from columns of power, or of torque and speed."""
