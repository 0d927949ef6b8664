@echo off
rem Double-click to start Escapement Goal Review, with the Python that is in this folder.
setlocal
title Escapement Goal Review
if not exist "%~dp0python\python.exe" goto alone
echo Starting. The first time can take a minute.
"%~dp0python\python.exe" "%~dp0program\app.py" %*
if %errorlevel% equ 0 exit /b 0
goto failed

:alone
echo The rest of the program is not beside this file. If this is a zip, choose Extract All,
echo and start from the new folder.

:failed
pause
exit /b 1
