@echo off
rem A double click installs Ideomotor for this account, and leaves a shortcut on the desktop.
setlocal DisableDelayedExpansion
title Installing Ideomotor
set "bootstrap=%~dp0bootstrap.py"
if not exist "%bootstrap%" goto incomplete

set python="%~dp0python\python.exe"
call :check && goto install
for %%v in (3.14 3.13 3.12 3.11) do (
    set python=py -%%v
    call :check && goto install
)
set python=python
call :check && goto install

set "wanted=3.11 to 3.14"
if exist "%~dp0python-version.txt" set /p wanted=<"%~dp0python-version.txt"
echo Ideomotor needs 64-bit Python %wanted%, and this PC has none.
echo Install it from python.org, then double-click this file again.
goto failed

:incomplete
echo This file needs the rest of its folder. If that is a ZIP file, choose Extract All first.
goto failed

:install
%python% "%bootstrap%" install %*
if not %errorlevel%==0 goto failed
pause
exit /b 0

:failed
pause
exit /b 1

:check
%python% "%bootstrap%" --check-python <nul >nul 2>nul
exit /b %errorlevel%
