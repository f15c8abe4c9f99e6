"""Classifiers that read fixed features with an SVM or a regression."""
