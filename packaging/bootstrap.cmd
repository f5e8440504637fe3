@echo off
rem Set-up shared by run.cmd and test.cmd. It does nothing that is already done.
rem Its argument is any extras, such as [dev]. PYTHON chooses the interpreter.
for %%R in ("%~dp0..") do set "root=%%~fR"
set "venv=%root%\.venv"
set "stamp=%venv%\installed%~1"
if exist "%venv%\Scripts\python.exe" goto install

set "recent=import sys; sys.exit(sys.version_info < (3, 11))"
if defined PYTHON goto check
set "PYTHON=py"
py -c "%recent%" >nul 2>&1 || set "PYTHON=python"
:check
"%PYTHON%" -c "%recent%" >nul 2>&1 || goto old
echo qtbrot: making an environment in "%venv%" 1>&2
"%PYTHON%" -m venv --clear "%venv%" || exit /b 1

:install
fc /b "%root%\pyproject.toml" "%stamp%" >nul 2>&1 && exit /b 0
echo qtbrot: installing qtbrot and its libraries 1>&2
"%venv%\Scripts\python.exe" -m pip install --quiet --disable-pip-version-check --editable "%root%%~1" || exit /b 1
copy /y "%root%\pyproject.toml" "%stamp%" >nul
exit /b 0

:old
echo qtbrot: Python 3.11 or later is needed; install it, or set PYTHON to its path 1>&2
exit /b 1
