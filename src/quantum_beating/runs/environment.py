"""The environment variables by which a command speaks to the kernel that it has started."""

NEIGHBOURS = "QUANTUM_BEATING_NEIGHBOURS"  # the folder of the notebook, whose modules it may import
OUTPUT_DIR = "QUANTUM_BEATING_OUTPUT_DIR"  # where the command will store what the notebook saves
TERMINAL = "QUANTUM_BEATING_TERMINAL"  # set if the kernel may draw a progress bar on the command's terminal
