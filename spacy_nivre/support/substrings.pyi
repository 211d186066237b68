# This module exports C functions only.
