"""Pictures in 3D, by PyVista. `rendering` is the way in, and loads PyVista in a child process."""
