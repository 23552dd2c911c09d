"""The bundled plugins. Reach them by name through `atsp_analysis`; only `atsp2k.save` is public."""

__all__: list[str] = []
