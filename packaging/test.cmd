@echo off
rem Set up whatever is missing, then run the tests. Arguments go to pytest; -n0 runs serially.
rem The tests' windows need the pointer and the focus, so leave the computer alone meanwhile.
setlocal
call "%~dp0bootstrap.cmd" [dev]
if errorlevel 1 exit /b 1
cd /d "%root%"
"%venv%\Scripts\python.exe" packaging\compile.py
"%venv%\Scripts\python.exe" -m pytest --numprocesses=logical --dist=loadgroup %*
exit /b %errorlevel%
