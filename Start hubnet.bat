@echo off
rem Double-click this on Windows. It finds a Python for run.py.
rem py comes first: python may be the Microsoft Store's, which hides saved scenarios in a folder of its own.
setlocal
pushd "%~dp0"
for %%P in ("py -3.13" "py -3.12" "py -3.11" "py -3" "python") do (
    call %%~P -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>nul && set "FOUND=%%~P" && goto found
)
echo hubnet needs Python 3.11 or newer. Install it from https://www.python.org/downloads/ and try again.
echo O hubnet precisa do Python 3.11 ou mais novo. Instale-o pelo link acima e tente de novo.
pause
exit /b 1

:found
call %FOUND% run.py %*
if errorlevel 1 pause
