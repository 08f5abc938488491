# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws conversions from a seed, and holds mng2video to a model of its manual.

films, sounds and cases draw the inputs, and cover picks among the cases. model
says what is due, readback what came out, and compare where they differ. trial
takes one case through all of that.
"""
