"""Hub location and load planning for less-than-truckload carriers."""

__version__ = "0.1.0"
