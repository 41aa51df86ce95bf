"""The fingerprint of each part at its declared revision. `make revisions` writes this file."""

FINGERPRINTS: dict[str, str] = {}
