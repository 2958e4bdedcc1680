from gpu_ialns_cli.app import main

main()
