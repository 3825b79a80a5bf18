"""What a plan comes to: the strip of figures and the tables per job, machine and AGV."""
