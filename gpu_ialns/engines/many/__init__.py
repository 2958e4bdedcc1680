"""Engines that advance many problems in one launch."""
