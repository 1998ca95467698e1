"""``python -m tsgpu`` is the ``tsgpu`` command."""

from _tsgpu import main

if __name__ == "__main__":
    main()
