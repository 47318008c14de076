"""What a process needs of its computer: cores, ports, open files, folders, logs and signals."""
