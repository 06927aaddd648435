from voorschrift.cli import main

main()
