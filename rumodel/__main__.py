from rumodel.cli.app import program

program()
