"""The page of the chapter small-samples."""

from scoreworth_pages.small_samples.page import Page

open = Page
