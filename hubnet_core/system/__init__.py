"""What rests on the machine: compiling, HiGHS, memory and folders."""
