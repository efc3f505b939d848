@echo off
rem Double-click this on Windows. It finds a Python for run.py.
setlocal
pushd "%~dp0"
set "FOUND="
call :try py -3.13
call :try py -3.12
call :try py -3.11
call :try py -3
rem Last, since it may be the Microsoft Store's, which hides saved scenarios in a folder of its own.
call :try python
if not defined FOUND goto missing
call %FOUND% run.py %*
if errorlevel 1 pause
exit /b

:missing
echo hubnet needs Python 3.11 or newer. Install it from https://www.python.org/downloads/ and try again.
echo O hubnet precisa do Python 3.11 ou mais novo. Instale-o pelo link acima e tente de novo.
pause
exit /b 1

:try
if defined FOUND exit /b
rem Only a Python that really ran, and is new enough, answers 42.
call %* -c "import sys; sys.exit(42 * (sys.hexversion >= 0x030B0000))" >nul 2>nul
if "%errorlevel%"=="42" set "FOUND=%*"
exit /b
