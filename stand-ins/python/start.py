"""The file that lcdsim gives to python3. It runs the user's program among the stand-ins."""
import sys

if sys.version_info < (3, 10):
    sys.exit("lcdsim needs Python 3.10 or later, and this python3 is older.")

from _lcdsim import program  # noqa: E402

program.main()
