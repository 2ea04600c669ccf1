"""The page of the chapter model-value."""

from scoreworth_pages.model_value.page import Page

open = Page
