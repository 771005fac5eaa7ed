"""The Learn page: six lessons, the glossary and the guide for teachers."""
