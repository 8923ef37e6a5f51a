from strikeline_cli import main

main()
