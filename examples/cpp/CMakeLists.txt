cmake_minimum_required(VERSION 3.16)
project(can LANGUAGES CXX)

find_package(infimum REQUIRED)
add_executable(can can.cpp)
target_link_libraries(can PRIVATE infimum::infimum)
