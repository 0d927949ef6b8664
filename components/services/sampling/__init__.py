"""State-space fits in a worker process, so that the page stays usable and the server never loads JAX."""

from components.services.sampling.fit_queue import Status
from components.services.sampling.service import FitError, SamplerService

__all__ = ["FitError", "SamplerService", "Status"]
