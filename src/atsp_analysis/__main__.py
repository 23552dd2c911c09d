from atsp_analysis.cli import main

main()
