"""The explorers, one module for each lesson. They draw what the library computed."""
