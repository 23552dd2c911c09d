"""The `atsp-density` command."""


def main() -> None:
    try:  # nothing slow is imported before this, so Ctrl-C is quiet from the start
        from atsp_plugins.atsp2k.questions import run

        run()
    except KeyboardInterrupt:
        raise SystemExit(130) from None
