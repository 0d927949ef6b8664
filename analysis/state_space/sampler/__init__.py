"""The machinery that samples the state-space model. It changes the speed, and not the posterior."""
