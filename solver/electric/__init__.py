"""Sizing the battery of a vessel with no gensets, after Akbarzadeh, De Smet and Stuyts."""
