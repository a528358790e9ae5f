from etdworkflow.cli import main

main(prog_name="etdworkflow")
