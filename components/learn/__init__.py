"""The Learn page: lessons and an exercise."""
