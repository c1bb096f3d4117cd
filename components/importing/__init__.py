"""The import screen: how a load file is read, and the choices that change it."""
