@echo off
rem Double-click to start Escapement Goal Review. This finds a Python, and run.py does the rest.
setlocal
title Escapement Goal Review
set "RUN=%~dp0run.py"
if not exist "%RUN%" goto alone

rem The Python of an earlier start comes first, so that a newly installed one causes no new download.
set PYTHON="%~dp0.venv\Scripts\python.exe"
%PYTHON% "%RUN%" check-python <nul >nul 2>&1
if %errorlevel% equ 0 goto start
set "PYTHON="
for %%P in ("py -3" "python" "py -3.15" "py -3.14" "py -3.13" "py -3.12" "py -3.11") do call :supported %%P
rem If none will do, any Python can still say why.
for %%P in ("py -3" "python") do call :present %%P
if defined PYTHON goto start
echo Python was not found. Install Python 3.14 from python.org or your agency's software list,
echo then double-click this file again.
goto failed

:alone
echo run.py is not beside this file. If this is a zip, choose Extract All, and start from the new folder.
goto failed

:start
%PYTHON% "%RUN%" %*
if %errorlevel% equ 0 exit /b 0

:failed
pause
exit /b 1

:supported
if defined PYTHON exit /b
call %~1 "%RUN%" check-python <nul >nul 2>&1
if %errorlevel% equ 0 set "PYTHON=call %~1"
exit /b

:present
if defined PYTHON exit /b
call %~1 --version <nul >nul 2>&1
if %errorlevel% equ 0 set "PYTHON=call %~1"
exit /b
