from strikeline_server.cli import main

main()
