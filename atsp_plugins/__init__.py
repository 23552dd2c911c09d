"""The bundled plugins. Reach them by name through `atsp_analysis`; only `save` is public."""

__all__: list[str] = []
