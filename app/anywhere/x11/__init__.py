"""X11, through XTEST, XKB and XInput 2."""
