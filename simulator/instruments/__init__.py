"""The simulated instruments, each written from its maker's protocol manual."""
