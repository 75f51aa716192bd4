"""The docs, the blueprints and the package."""
