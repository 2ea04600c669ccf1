"""The page of the chapter deterioration."""

from scoreworth_pages.deterioration.page import Page

open = Page
