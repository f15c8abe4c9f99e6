"""Patients and their clinical scores as a spreadsheet, in CSV and XLSX."""
