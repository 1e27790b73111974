"""From sequences and models to the codes and tables that the kernels read."""
