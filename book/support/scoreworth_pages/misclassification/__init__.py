"""The page of the chapter misclassification."""

from scoreworth_pages.misclassification.page import Page

open = Page
