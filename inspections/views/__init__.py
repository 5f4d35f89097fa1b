"""The pages. Each module has its own `urlpatterns`, reads through `scoped` and writes through services."""
