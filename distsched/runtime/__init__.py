"""The Factory, the Coordinator, and the engines that host them."""
