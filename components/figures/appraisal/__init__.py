"""The figures that weigh a goal. Importing a module registers them."""

from components.figures.appraisal import productivity, ranges, risks, trial, yields  # noqa: F401
