# SPDX-License-Identifier: LGPL-2.1-or-later
"""The benchmark that scripts/bench runs."""
