from rumodel.cli.app import main

main()
